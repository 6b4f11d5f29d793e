"""All that is known of earlier formats. What was stored is brought up to date as it is loaded.

There is a module for each kind of stored thing, and none of them writes anything.
"""
