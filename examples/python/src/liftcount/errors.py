"""What liftcount raises, and warns of."""


class Error(Exception):
    """The base of liftcount's errors. Itself, a fault of liftcount's."""


class InputError(Error, ValueError):
    """The question is malformed. A message about a text starts with name:line:column."""


class NotInvertible(InputError):
    """The answer has no residue, as its denominator shares a factor with the modulus."""


class _MissingDomain(InputError):
    """The text ends after its sentence. Model catches this, and then needs the size with each question."""


class Unsupported(Error):
    """The question has an answer, but lies outside the logic."""


class LimitExceeded(Error):
    """The work would pass a limit. The message has the estimate."""


class Cancelled(Error):
    """The event that was given as `stop` was set."""


class InputWarning(UserWarning):
    """The input is legal, but may not say what was meant."""
