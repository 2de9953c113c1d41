"""The HTTP interface. A module below that defines `blueprint` is served."""
