"""Bytes to tables: each format ends as named columns and rows."""
