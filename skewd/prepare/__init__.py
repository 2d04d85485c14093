"""A user's table as variables: what each column is, and which columns and rows can be used."""
