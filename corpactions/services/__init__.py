"""Every write to an action, and through an action to the book. Views, commands and tasks call these.

A service that takes `actor` and `now` checks the actor's role, opens one transaction with
`products.services.audit.operation`, and takes its locks. A `Refusal` rolls that transaction back. A function
that takes an `Operation` is a step inside its caller's transaction, and checks no role.
"""
