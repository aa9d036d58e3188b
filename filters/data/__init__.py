"""Reading and preparing samples and block models."""
