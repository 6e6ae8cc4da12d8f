"""A stand-in for a server of another release: a relay that changes the version that it tells."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import grpc
from calls import connect


class _Relay(grpc.GenericRpcHandler):
    def __init__(self, channel, version):
        self.channel, self.version = channel, version

    def service(self, details):
        def relay(requests, context):
            call = self.channel.stream_stream(details.method)(requests)
            context.add_callback(call.cancel)
            metadata = dict(call.initial_metadata()) | {"pathlift-version": self.version}
            context.send_initial_metadata([entry for entry in metadata.items() if entry[1]])
            try:
                yield from call
            except grpc.RpcError:
                context.abort(call.code(), call.details())
            context.set_trailing_metadata(call.trailing_metadata())

        return grpc.stream_stream_rpc_method_handler(relay)


@contextlib.contextmanager
def older(server, version=None):
    """Gives the address of a relay to `server`. By default it tells no version, like release 2."""
    with connect(server.address) as channel:
        relay = grpc.server(ThreadPoolExecutor(8), [_Relay(channel, version)])
        port = relay.add_insecure_port("127.0.0.1:0")
        relay.start()
        try:
            yield f"127.0.0.1:{port}"
        finally:
            relay.stop(None).wait()
