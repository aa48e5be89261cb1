"""Keeping the reasons for a bound, and writing them as a certificate.

docs/certificate-format.md has the format. Nothing here needs to be trusted: etsp/checker reads it.
"""
