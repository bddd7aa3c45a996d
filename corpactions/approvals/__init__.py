"""The signatories' pages: /approvals/."""
