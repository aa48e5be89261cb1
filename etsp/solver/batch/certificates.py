"""The folder that gets a certificate for each instance of a batch."""

import errno
import os

from ...io.atomic import check_writable, write_atomically
from ...validation.arguments import as_path


class Certificates:
    """Raises now the `OSError` that writing would raise after a long solve."""

    def __init__(self, folder: object) -> None:
        self._folder = as_path(folder, "certificates")
        if os.path.exists(self._folder) and not os.path.isdir(self._folder):
            raise NotADirectoryError(errno.ENOTDIR, "Not a directory", self._folder)
        os.makedirs(self._folder, exist_ok=True)
        check_writable(self.path(0))

    def path(self, number: int) -> str:
        return os.path.join(self._folder, f"{number}.certificate")

    def write(self, number: int, certificate: bytes) -> None:
        write_atomically(self.path(number), certificate)
