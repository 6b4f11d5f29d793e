"""Fetching published measurements, checked against pinned checksums."""

import logging
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import quote

import pooch

from olfbulb.disk import writing, writing_output
from olfbulb.errors import InputError, SimulationError

TIMEOUT_SECONDS = 30


def fetch(
    files: Mapping[str, Mapping[str, str]], folder: Path, mirror: str | None = None
) -> Iterator[Path]:
    """Yield each file once it is in `folder`. One that is there and right is not fetched again."""
    pooch.get_logger().setLevel(logging.ERROR)
    for name, source in files.items():
        path = folder / name
        url = f"{mirror.rstrip('/')}/{quote(name)}" if mirror else source["url"]
        if not url.startswith(("http://", "https://")):
            raise InputError(f"--mirror {mirror}: should start with http:// or https://")
        with writing_output(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and pooch.file_hash(str(path)) != source["sha256"]:
                raise InputError(f"{path}: differs from the published file; move it away first")
        downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
        try:
            with writing(path):
                checksum = f"sha256:{source['sha256']}"
                pooch.retrieve(url, checksum, name, folder, downloader=downloader)
        except OSError as error:  # the errors of requests, too
            raise SimulationError(
                f"cannot fetch {url}: {str(error)[:200]}. You can save it as {path} yourself."
            ) from None
        except ValueError:
            raise SimulationError(f"{url}: does not have the pinned checksum; not kept") from None
        yield path
