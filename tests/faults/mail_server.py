"""Enough of an SMTP server, on loopback, to see what the workers send."""

import email
import email.policy
import socketserver
import threading
from contextlib import contextmanager


class _Conversation(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                self._take_message()
            self.wfile.write(b"221 bye\r\n" if line.upper().startswith(b"QUIT") else b"250 ok\r\n")

    def _take_message(self):
        lines = []
        for line in self.rfile:
            if line == b".\r\n":
                message = email.message_from_bytes(b"".join(lines), policy=email.policy.default)
                self.server.received.append((str(message["To"]), str(message["Subject"])))
                return
            lines.append(line)


@contextmanager
def mail_server():
    """Its `received` lists each message's recipient and subject, and its `env` points a process at it."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Conversation) as server:
        host, port = server.server_address
        server.daemon_threads, server.received = True, []
        server.env = {"KASE_SMTP_HOST": host, "KASE_SMTP_PORT": str(port), "KASE_SMTP_SECURITY": "none"}
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
