"""From files whose columns are understood to the fields of an instance."""
