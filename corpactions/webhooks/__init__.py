"""Posting to a member's server: where we may connect, how a post is signed, and the post itself."""
