"""Lambda's Runtime API (2018-06-01), served to one runtime process."""

import json
import re
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from queue import SimpleQueue

PREFIX = "/2018-06-01/runtime"
MAX_RESPONSE_BYTES = 6 * 1024 * 1024 + 100


@dataclass
class Answer:
    body: bytes
    is_error: bool
    # Whether the runtime is of no further use, so that the next invocation needs a new one.
    is_fatal: bool = False


def failure(kind, message, is_fatal=True):
    return Answer(json.dumps({"errorType": kind, "errorMessage": message}).encode(), True, is_fatal)


class RuntimeApi(ThreadingHTTPServer):
    """Hands out what is given to `send`, and puts what comes back in `answers`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.address = f"127.0.0.1:{self.server_port}"
        self.invocations, self.answers = SimpleQueue(), SimpleQueue()
        self.request_id = None
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def send(self, invocation, deadline):
        self.request_id = invocation["invoke-id"]
        headers = {
            "Lambda-Runtime-Aws-Request-Id": self.request_id,
            "Lambda-Runtime-Deadline-Ms": str(int(deadline * 1000)),
            "Lambda-Runtime-Invoked-Function-Arn": invocation["invoked-function-arn"],
            "Lambda-Runtime-Trace-Id": invocation["trace-id"],
        }
        self.invocations.put(((invocation["payload"] or "{}").encode(), headers))

    def close(self):
        self.invocations.put(None)
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A runtime that is killed leaves its connection broken, which is no news."""


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        if self.path != f"{PREFIX}/invocation/next":
            self.reply(404)
        elif invocation := self.server.invocations.get():
            self.reply(200, *invocation)
        else:
            self.close_connection = True

    def do_POST(self):
        body = self.read_body()
        outcome = re.fullmatch(rf"{PREFIX}/invocation/([^/]+)/(response|error)", self.path)
        if self.path == f"{PREFIX}/init/error":
            self.accept(202, Answer(body, is_error=True, is_fatal=True))
        elif not outcome:
            self.reply(404)
        elif outcome[1] != self.server.request_id:
            self.reply(400, failure("InvalidRequestID", "Invalid request ID").body)
        elif len(body) > MAX_RESPONSE_BYTES:
            message = f"Response payload size exceeded maximum allowed payload size ({MAX_RESPONSE_BYTES} bytes)."
            self.accept(413, failure("Function.ResponseSizeTooLarge", message, is_fatal=False))
        else:
            self.accept(202, Answer(body, is_error=outcome[2] == "error"))

    def accept(self, status, answer):
        self.server.request_id = None
        self.server.answers.put(answer)
        self.reply(status)

    def read_body(self):
        if self.headers.get("Transfer-Encoding") != "chunked":
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = bytearray()
        while size := int(self.rfile.readline().split(b";")[0], 16):
            body += self.rfile.read(size)
            self.rfile.readline()
        while self.rfile.readline().strip():
            pass
        return bytes(body)

    def reply(self, status, body=b"{}", headers=None):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", "Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass
