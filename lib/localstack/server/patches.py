"""The changes that LocalStack has no setting for."""

from localstack.services.cloudformation import provider_utils
from localstack.services.lambda_.invocation import runtime_executor
from twisted.internet import endpoints


def listen_only_on(host):
    """LocalStack drops the host of GATEWAY_LISTEN, and would say "Ready." even if it could not bind the port."""

    class Endpoint:
        def __init__(self, reactor, port):
            self.listen = lambda factory: reactor.listenTCP(port, factory, backlog=1024, interface=host)

    endpoints.TCP4ServerEndpoint = Endpoint


def run_functions_with(executor):
    runtime_executor.get_runtime_executor = lambda: executor


def deploy_ephemeral_storage():
    """LocalStack's CloudFormation passes on a function's MemorySize, but drops the size of its /tmp."""
    select = provider_utils.select_attributes

    def select_with_storage(model, params):
        return select(model, [*params, "EphemeralStorage"] if "MemorySize" in params else params)

    provider_utils.select_attributes = select_with_storage
