"""Certificates: the writer, and the independent checker. docs/certificates.md defines the format."""
