"""Locally varying anisotropy: fields, where they come from, and how to choose one."""
