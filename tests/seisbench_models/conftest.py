import json
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib.util import find_spec

import pytest

from seisviewer.picking.seisbench.library import fetched
from tests.cli.conftest import cli  # noqa: F401
from tests.gui.conftest import empty, new_window  # noqa: F401
from tests.seisbench_models.pulses import pulse_model, saved


class _Repository(BaseHTTPRequestHandler):
    """Serves the server's `folder` as SeisBench's repository does. Without one, it hangs up."""

    def _answer(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.asked.append(self.path)
        if self.server.folder is None:
            return
        path = self.server.folder / self.path.removeprefix("/models/v3/")
        if path.is_dir():
            entries = "".join(f"<d:href>/{each.name}</d:href>" for each in (path, *path.iterdir()))
            body = f'<d:multistatus xmlns:d="DAV:">{entries}</d:multistatus>'.encode()
        else:
            body = path.read_bytes() if path.exists() else b""
        self.send_response(200 if body else 404)
        self.end_headers()
        self.wfile.write(b"" if self.command == "HEAD" else body)

    do_GET = do_HEAD = do_PROPFIND = _answer

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def _server(tmp_path_factory):
    """SeisBench, here and in workers, gets a cache of its own and knows no server but this one."""
    if not (find_spec("seisbench") or os.environ.get("WITH_SEISBENCH")):
        pytest.skip("SeisBench is not installed")
    with HTTPServer(("127.0.0.1", 0), _Repository) as server, pytest.MonkeyPatch.context() as patch:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        server.cache, address = tmp_path_factory.mktemp("seisbench"), f"http://127.0.0.1:{server.server_port}/"
        config = {"dimension_order": "NCW", "component_order": "ZNE", "remote_root": address}
        (server.cache / "config.json").write_text(json.dumps(config))
        (server.cache / "models" / "v3").mkdir(parents=True)
        patch.setenv("SEISBENCH_CACHE_ROOT", str(server.cache))
        patch.setenv("no_proxy", "127.0.0.1")
        import seisbench

        assert (seisbench.remote_root, seisbench.cache_root) == (address, server.cache)
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def server(_server):
    _server.folder, _server.asked = None, []
    fetched.cache_clear()
    return _server


@pytest.fixture
def cache(server):
    return server.cache / "models" / "v3" / "phasenetlight"


@pytest.fixture(scope="session")
def folder(_server, tmp_path_factory):
    """Shared, so never written to."""
    return saved(pulse_model(), tmp_path_factory.mktemp("model"))
