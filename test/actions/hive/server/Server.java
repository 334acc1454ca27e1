package fixture;

import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.security.Security;
import java.util.List;
import java.util.Map;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.NameCallback;
import javax.security.auth.callback.PasswordCallback;
import javax.security.sasl.AuthorizeCallback;
import org.apache.hive.org.apache.thrift.server.TThreadPoolServer;
import org.apache.hive.org.apache.thrift.transport.TSaslServerTransport;
import org.apache.hive.org.apache.thrift.transport.TServerSocket;
import org.apache.hive.service.auth.PlainSaslServer;
import org.apache.hive.service.rpc.thrift.*;

/** Speaks HiveServer2's protocol on loopback. It prints its port, and then each login, variable and statement. */
public class Server {
  private static final TStatus OK = new TStatus(TStatusCode.SUCCESS_STATUS);
  private static final THandleIdentifier ID = new THandleIdentifier(ByteBuffer.allocate(16), ByteBuffer.allocate(16));
  private static volatile boolean hasSentRows;

  public static void main(String[] arguments) throws Exception {
    Security.addProvider(new PlainSaslServer.SaslPlainProvider());
    ServerSocket socket = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
    Object service = Proxy.newProxyInstance(Server.class.getClassLoader(), new Class<?>[] {TCLIService.Iface.class},
        (proxy, method, request) -> answer(request[0], method.getReturnType()));
    System.out.println(socket.getLocalPort());
    new TThreadPoolServer(new TThreadPoolServer.Args(new TServerSocket(socket))
        .transportFactory(new TSaslServerTransport.Factory("PLAIN", "NONE", null, Map.of(), Server::logIn))
        .processor(new TCLIService.Processor<>((TCLIService.Iface) service))).serve();
  }

  private static void logIn(Callback[] callbacks) {
    for (Callback callback : callbacks) {
      if (callback instanceof NameCallback name) System.out.println("user " + name.getName());
      if (callback instanceof PasswordCallback word) System.out.println("password " + new String(word.getPassword()));
      if (callback instanceof AuthorizeCallback authorize) authorize.setAuthorized(true);
    }
  }

  private static Object answer(Object request, Class<?> type) throws ReflectiveOperationException {
    if (request instanceof TOpenSessionReq open) return session(open);
    if (request instanceof TExecuteStatementReq execute) return execute(execute.getStatement());
    if (request instanceof TGetOperationStatusReq) {
      var reply = new TGetOperationStatusResp(OK);
      reply.setOperationState(TOperationState.FINISHED_STATE);
      return reply;
    }
    if (request instanceof TGetResultSetMetadataReq) {
      TTypeEntry text = TTypeEntry.primitiveEntry(new TPrimitiveTypeEntry(TTypeId.STRING_TYPE));
      var reply = new TGetResultSetMetadataResp(OK);
      reply.setSchema(new TTableSchema(List.of(new TColumnDesc("crop", new TTypeDesc(List.of(text)), 1))));
      return reply;
    }
    if (request instanceof TFetchResultsReq) return rows();
    if (request instanceof TGetQueryIdReq) return new TGetQueryIdResp("query");
    return type.getConstructor(TStatus.class).newInstance(OK);
  }

  private static TOpenSessionResp session(TOpenSessionReq open) {
    open.getConfiguration().forEach((name, value) -> System.out.println(name + "=" + value));
    var reply = new TOpenSessionResp(OK, open.getClient_protocol());
    reply.setSessionHandle(new TSessionHandle(ID));
    reply.setConfiguration(Map.of("hive.server2.thrift.resultset.default.fetch.size", "10"));
    return reply;
  }

  private static TExecuteStatementResp execute(String statement) {
    System.out.println("run " + statement.replace("\n", " "));
    if (statement.contains("corp")) {
      var error = new TStatus(TStatusCode.ERROR_STATUS);
      error.setErrorCode(10004);
      error.setErrorMessage("Error while compiling statement: Line 2:2 Invalid column 'corp'");
      return new TExecuteStatementResp(error);
    }
    hasSentRows = false;
    var reply = new TExecuteStatementResp(OK);
    reply.setOperationHandle(new TOperationHandle(ID, TOperationType.EXECUTE_STATEMENT, statement.startsWith("SELECT")));
    return reply;
  }

  private static TFetchResultsResp rows() {
    var rows = new TRowSet(0, List.of());
    rows.addToColumns(TColumn.stringVal(new TStringColumn(hasSentRows ? List.of() : List.of("barley"), ByteBuffer.allocate(1))));
    hasSentRows = true;
    var reply = new TFetchResultsResp(OK);
    reply.setResults(rows);
    return reply;
  }
}
