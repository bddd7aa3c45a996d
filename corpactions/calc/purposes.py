from products.vocabulary import Choice


class Purpose(Choice):
    """What two signatures on a revision bring about."""

    ANNOUNCE = "announce"
    AMEND = "amend"
    WITHDRAW = "withdraw"
    REVERSE = "reverse"
    CORRECT = "correct"
