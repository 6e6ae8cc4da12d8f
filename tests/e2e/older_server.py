"""A stand-in for a server of an earlier release: a relay that drops the fields added since."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import grpc
from calls import connect
from pathlift.v1 import pathlift_pb2 as pb


class _Relay(grpc.GenericRpcHandler):
    def __init__(self, channel, rename_plan):
        self.channel, self.rename_plan = channel, rename_plan

    def service(self, details):
        kind = getattr(pb, details.method.rpartition("/")[2] + "Request")

        def aged(data):
            request = kind.FromString(data)
            if hasattr(request, "include_new_labels"):
                request.include_new_labels = False
            if hasattr(request, "query") and request.query.shard.pin:
                request.query.shard.pin = ""
            if hasattr(request, "query"):
                request.query.ClearField("rules")
            if hasattr(request, "read_options"):
                request.read_options.ClearField("keep")
                for name in ("columns", "keep_rows") if request.HasField("edges") else ():
                    request.edges.ClearField(name)
            return request.SerializeToString()

        def relay(requests, context):
            call = self.channel.stream_stream(details.method)(map(aged, requests))
            context.add_callback(call.cancel)
            metadata = dict(call.initial_metadata())
            if "pathlift-plan" in metadata:
                metadata["pathlift-plan"] = self.rename_plan(metadata["pathlift-plan"])
            context.send_initial_metadata(list(metadata.items()))
            try:
                yield from call
            except grpc.RpcError:
                context.abort(call.code(), call.details())
            context.set_trailing_metadata(call.trailing_metadata())

        return grpc.stream_stream_rpc_method_handler(relay)


@contextlib.contextmanager
def older(server, rename_plan=str):
    """Gives the address of a relay to `server`."""
    with connect(server.address) as channel:
        relay = grpc.server(ThreadPoolExecutor(8), [_Relay(channel, rename_plan)])
        port = relay.add_insecure_port("127.0.0.1:0")
        relay.start()
        try:
            yield f"127.0.0.1:{port}"
        finally:
            relay.stop(None).wait()
