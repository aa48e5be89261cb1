"""The default method: its loop, its branches, and sharing them among workers."""
