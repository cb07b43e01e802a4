class Refused(Exception):
    """The request cannot be carried out as it stands. The message is for the user, and names the item."""


class Conflict(Refused):
    """Someone else changed the same thing first."""
