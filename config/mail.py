from django.core.mail import EmailMessage
from django.core.mail.backends import console


class ConsoleBackend(console.EmailBackend):
    """Prints a mail as a person would read it: links unbroken, and attachments by name alone."""

    def write_message(self, message: EmailMessage) -> None:
        head = [f"To: {', '.join(message.to)}", f"Subject: {message.subject}"]
        head += [f"Attached: {name}" for name, *_ in message.attachments]
        self.stream.write("\n".join([*head, "", str(message.body), "-" * 79, ""]))
