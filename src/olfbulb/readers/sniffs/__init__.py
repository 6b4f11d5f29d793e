"""Recorded sniffing: a file of sniff times, or a breathing trace."""
