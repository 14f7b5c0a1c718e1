"""A Zarr store on disk that copes with Windows and with shared drives."""

import asyncio
from collections.abc import AsyncIterator

from zarr.abc.buffer import Buffer
from zarr.storage import LocalStore

from radier.io.files.disk import is_stray
from radier.io.files.output import replacing


class ZarrFolder(LocalStore):
    """A Zarr store that tries again when a write is refused, and lists no stray files."""

    def set_sync(self, key: str, value: Buffer) -> None:
        self._check_writable()
        with replacing(self.root / key) as partial:
            partial.write_bytes(value.to_bytes())

    async def set(self, key: str, value: Buffer) -> None:
        await asyncio.to_thread(self.set_sync, key, value)

    async def set_if_not_exists(self, key: str, value: Buffer) -> None:
        """Zarr's own way needs hard links, which many drives lack. A store has only one writer."""
        if not await self.exists(key):
            await self.set(key, value)

    async def list_dir(self, prefix: str) -> AsyncIterator[str]:
        async for name in super().list_dir(prefix):
            if not is_stray(name):
                yield name
