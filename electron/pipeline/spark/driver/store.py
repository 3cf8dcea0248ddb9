"""Files and folders, on any file system that Hadoop can reach."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from pyspark.sql import SparkSession

from .model import RefusedError


class Entry(NamedTuple):
    path: str
    name: str
    size: int
    is_folder: bool


def literal_path(path: str) -> str:
    """Spark takes every path that it reads as a glob."""
    return re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", path)


def shown(path: str) -> str:
    return re.sub(r"^file:(//)?", "", path)


class Store:
    def __init__(self, spark: SparkSession) -> None:
        # Java objects have no types in Python. None of them leaves this class.
        jvm: Any = spark._jvm
        self._path = jvm.org.apache.hadoop.fs.Path
        self._java_io = jvm.java.io
        self._configuration = spark._jsparkSession.sessionState().newHadoopConf()
        self._systems: dict[str, Any] = {}

    def _call(self, method: str, path: str, *more: object) -> Any:
        location = self._path(path)
        origin = "".join(re.findall(r"^(?:[^/:]+:)?(?://[^/]*)?", path))
        if origin not in self._systems:
            system = location.getFileSystem(self._configuration)
            # Hadoop's checksum files would go stale when Tamiz replaces a file, and then fail every read.
            self._systems[origin] = system.getRawFileSystem() if system.getUri().getScheme() == "file" else system
        return getattr(self._systems[origin], method)(location, *more)

    def _entries(self, method: str, path: str) -> list[Entry]:
        found = [(status.getPath().toString(), status) for status in self._call(method, path) or []]
        return sorted(Entry(at, at.rsplit("/", 1)[1], status.getLen(), status.isDirectory()) for at, status in found)

    def qualified(self, path: str) -> str:
        return str(self._call("makeQualified", path).toString())

    def exists(self, path: str) -> bool:
        return bool(self._call("exists", path))

    def entries(self, path: str) -> list[Entry]:
        """What a folder holds, or else the file itself."""
        return self._entries("listStatus", path) if self.exists(path) else []

    def matches(self, pattern: str) -> list[Entry]:
        return self._entries("globStatus", pattern)

    def lines(self, path: str, limit: int) -> list[str]:
        reader = self._java_io.BufferedReader(self._java_io.InputStreamReader(self._call("open", path), "UTF-8"))
        try:
            return [line for line in (reader.readLine() for _ in range(limit)) if line is not None]
        finally:
            reader.close()

    def write(self, path: str, text: str) -> None:
        stream = self._call("create", path)
        try:
            stream.write(bytearray(text, "utf-8"))
        finally:
            stream.close()

    def move(self, source: str, target: str) -> None:
        def rename(old: str, new: str) -> bool:
            return bool(self._call("rename", old, self._path(new)))

        folder, name = target.rsplit("/", 1)
        self._call("mkdirs", folder)
        if rename(source, target):
            return
        # Only some file systems rename over a file. On the others the old one steps aside, where readers skip it.
        aside = f"{folder}/.{name}.old"
        if rename(target, aside):
            if rename(source, target):
                self.remove(aside)
                return
            rename(aside, target)
        raise RefusedError("spark_move_failed", path=shown(target))

    def remove(self, path: str) -> None:
        if not self._call("delete", path, True) and self.exists(path):
            raise RefusedError("spark_move_failed", path=shown(path))
