import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from paperlib.experiments import datasets


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A loopback server with one made-up file, and a registry that expects it."""
    served = tmp_path / "served"
    served.mkdir()
    (served / "airland1.txt").write_text("1 0\n0 1 2 3 1 1 9\n")
    expected = {"airland1.txt": datasets.digest(served / "airland1.txt")}
    monkeypatch.setattr(datasets, "registry", lambda: expected)
    monkeypatch.setenv("PAPERLIB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("PAPERLIB_DATA", raising=False)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", served / "airland1.txt"
        server.shutdown()


def test_fetch_downloads_once(run, mirror):
    url, file = mirror
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert datasets.find("airland/airland1.txt") is None
    assert run("fetch", "--url", url).out.startswith("downloaded")
    assert datasets.find("airland/airland1.txt").read_bytes() == file.read_bytes()
    file.unlink()
    assert run("fetch", "--url", url).out.startswith("already have")


@pytest.mark.parametrize(
    ("spoil", "cause"), [(lambda f: f.write_text("2 0"), "checksum"), (lambda f: f.unlink(), "404")]
)
def test_a_bad_download_is_not_kept(run, mirror, spoil, cause):
    url, file = mirror
    spoil(file)
    done = run("fetch", "--url", url)
    assert (done.code, cause in done.err) == (1, True)
    assert not list((datasets.cache() / "airland").iterdir())


def test_the_registry_matches_the_real_files(benchmark_file):
    for name, expected in datasets.registry().items():
        assert datasets.digest(benchmark_file(f"airland/{name}")) == expected
