from products.vocabulary import Choice


class Purpose(Choice):
    """What a revision proposes to do with its action. It happens at the second signature."""

    ANNOUNCE = "announce"
    AMEND = "amend"
    WITHDRAW = "withdraw"
    REVERSE = "reverse"
    CORRECT = "correct"
