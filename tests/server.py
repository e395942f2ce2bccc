"""A server on loopback that answers each request with the next of a list of faults, and then with the file."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@contextmanager
def serving(content, faults, retry_after="0"):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            fault = faults.pop(0) if faults else None
            body = {"corrupt": content[::-1], "html": b"<!DOCTYPE html><html>Sign in</html>"}.get(fault, content)
            self.send_response(fault if isinstance(fault, int) else 200)
            if fault == 429:
                self.send_header("Retry-After", retry_after)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            with suppress(OSError):
                if fault in ("stalled", "slow"):
                    for byte in body[:20]:
                        time.sleep(0.6 if fault == "stalled" else 0.03)
                        self.wfile.write(bytes([byte]))
                else:
                    self.wfile.write(body[:10] if fault == "cut" else body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/data.tsv"
        finally:
            server.shutdown()
