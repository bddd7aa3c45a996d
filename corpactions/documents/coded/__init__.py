"""An action as ISO 15022 and ISO 20022 messages, for members' corporate action systems."""
