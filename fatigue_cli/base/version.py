"""The version of the package. It is kept here so that no module has to import the top of the package."""

__version__ = "0.3.0"
