"""The competing methods, one to a file."""
