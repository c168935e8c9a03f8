"""The client of warm.py. It imports built-in modules only, to start in a few milliseconds."""

import _socket
import marshal
import posix
import sys

connection = _socket.socket(_socket.AF_UNIX)
connection.connect(sys.argv[1])
connection.sendall(marshal.dumps((posix.getcwd(), sys.argv[2:])))
connection.shutdown(_socket.SHUT_WR)
code, out, err = marshal.loads(b"".join(iter(lambda: connection.recv(1 << 16), b"")))
sys.stdout.buffer.write(out)
sys.stderr.buffer.write(err)
sys.exit(code)
