package windrow.fs;

import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BufferedFSInputStream;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathIsNotEmptyDirectoryException;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.Progressable;
import windrow.Host;

/**
 * The root and S3, with HDFS's manners. The host gives every path its meaning, which keeps it inside the root; only
 * the bytes of a local file go round the host.
 */
public final class StoreFileSystem extends FileSystem {
  private static final long BLOCK_BYTES = 128 << 20;
  private static final int NAME_NODE_PORT = 8020;
  private static final int BUFFER_BYTES = 64 << 10;
  private static final FsPermission FILE_PERMISSION = new FsPermission((short) 0644);
  /** Hive refuses a scratch folder that others cannot write. */
  private static final FsPermission FOLDER_PERMISSION = new FsPermission((short) 0777);
  /** Folders that the store may lack, though Hadoop looks at them on its way up from a file. */
  private static final Set<String> ALWAYS_THERE = Set.of("/", "/_mounts");

  /** @param localFile where the file is on this machine, or null */
  record Entry(String name, boolean isFolder, long size, long modified, String version, String localFile) {}

  private URI uri;
  private String user;
  private Path workingFolder;

  @Override
  public void initialize(URI name, Configuration conf) throws IOException {
    super.initialize(name, conf);
    setConf(conf);
    uri = URI.create(name.getScheme() + "://" + (name.getAuthority() == null ? "/" : name.getRawAuthority()));
    user = UserGroupInformation.getCurrentUser().getShortUserName();
    workingFolder = new Path(uri.getScheme(), uri.getAuthority(), home());
  }

  @Override
  public URI getUri() {
    return uri;
  }

  @Override
  public String getScheme() {
    return uri == null ? "hdfs" : uri.getScheme();
  }

  @Override
  public Path getWorkingDirectory() {
    return workingFolder;
  }

  @Override
  public void setWorkingDirectory(Path folder) {
    workingFolder = makeQualified(folder);
  }

  @Override
  public Path getHomeDirectory() {
    return makeQualified(new Path(home()));
  }

  /** Any name node is the root, and any bucket can be reached, so only the machine's own disk is foreign. */
  @Override
  protected void checkPath(Path path) {
    if ("file".equals(path.toUri().getScheme())) super.checkPath(path);
  }

  /** FileContext insists on one. */
  @Override
  protected int getDefaultPort() {
    return NAME_NODE_PORT;
  }

  /** There is no service to get a token from, and no host name to look up. */
  @Override
  public String getCanonicalServiceName() {
    return null;
  }

  @Override
  public long getDefaultBlockSize() {
    return getConf().getLongBytes("dfs.blocksize", BLOCK_BYTES);
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    return statusOf(require(path), makeQualified(path));
  }

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    FileStatus status = getFileStatus(path);
    if (status.isFile()) return new FileStatus[] {status};
    return Arrays.stream(Host.call("list", about(path), Entry[].class))
        .map(entry -> statusOf(entry, new Path(status.getPath(), new Path(null, null, entry.name()))))
        .toArray(FileStatus[]::new);
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    Entry entry = require(path);
    if (entry.isFolder()) throw new FileNotFoundException("Path is not a file: " + path);
    statistics.incrementReadOps(1);
    FileInput input = new FileInput(textOf(path), entry, statistics);
    return new FSDataInputStream(new BufferedFSInputStream(input, BUFFER_BYTES));
  }

  @Override
  public FSDataOutputStream create(
      Path path, FsPermission permission, boolean overwrite, int buffer, short copies, long block,
      Progressable progress) throws IOException {
    Entry existing = find(path);
    if (existing != null && (existing.isFolder() || !overwrite)) {
      throw new FileAlreadyExistsException(path + " already exists");
    }
    return write(path, 0);
  }

  @Override
  public FSDataOutputStream createNonRecursive(
      Path path, FsPermission permission, EnumSet<CreateFlag> flags, int buffer, short copies, long block,
      Progressable progress) throws IOException {
    require(makeQualified(path).getParent());
    return create(path, permission, flags.contains(CreateFlag.OVERWRITE), buffer, copies, block, progress);
  }

  @Override
  public FSDataOutputStream append(Path path, int bufferSize, Progressable progress) throws IOException {
    return write(path, require(path).size());
  }

  @Override
  public boolean mkdirs(Path path, FsPermission permission) throws IOException {
    Entry existing = find(path);
    if (existing == null) Host.call("makeFolder", about(path));
    else if (!existing.isFolder()) throw new FileAlreadyExistsException("Path is not a directory: " + path);
    return true;
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    Entry entry = find(path);
    if (entry == null || makeQualified(path).isRoot()) return false;
    if (entry.isFolder() && !recursive && listStatus(path).length > 0) {
      throw new PathIsNotEmptyDirectoryException(path.toString());
    }
    Host.call("remove", about(path));
    return true;
  }

  /** As on HDFS: a folder as the target takes the source in, and what cannot be done gives false. */
  @Override
  public boolean rename(Path source, Path destination) throws IOException {
    Path from = makeQualified(source);
    Path to = isFolder(destination) ? new Path(makeQualified(destination), from.getName()) : makeQualified(destination);
    if (from.isRoot() || find(from) == null) return false;
    if (from.equals(to)) return true;
    if (find(to) != null || !isFolder(to.getParent()) || textOf(to).startsWith(textOf(from) + "/")) return false;
    Host.call("move", Map.of("from", textOf(from), "to", textOf(to)));
    return true;
  }

  /** @param kept how many bytes of the file to keep and write after */
  private FSDataOutputStream write(Path path, long kept) throws IOException {
    statistics.incrementWriteOps(1);
    String localFile = Host.call("prepareLocalFile", about(path), String.class);
    OutputStream file =
        localFile == null ? new FileUpload(textOf(path), kept) : new FileOutputStream(localFile, kept > 0);
    return OpenFiles.track(new BufferedOutputStream(file, BUFFER_BYTES), statistics, kept);
  }

  private Entry find(Path path) throws IOException {
    Entry entry = Host.call("stat", about(path), Entry.class);
    boolean isAlwaysThere = ALWAYS_THERE.contains(makeQualified(path).toUri().getPath());
    return entry == null && isAlwaysThere ? new Entry(path.getName(), true, 0, 0, "", null) : entry;
  }

  private Entry require(Path path) throws IOException {
    Entry entry = find(path);
    if (entry == null) throw new FileNotFoundException("File does not exist: " + path);
    return entry;
  }

  private boolean isFolder(Path path) throws IOException {
    Entry entry = find(path);
    return entry != null && entry.isFolder();
  }

  private FileStatus statusOf(Entry entry, Path path) {
    FsPermission permission = entry.isFolder() ? FOLDER_PERMISSION : FILE_PERMISSION;
    long time = entry.modified();
    return new FileStatus(
        entry.size(), entry.isFolder(), 1, getDefaultBlockSize(), time, time, permission, user, user, path);
  }

  /** On the command line with no root, it is the user's working folder. */
  private String home() {
    return System.getProperty("windrow.home", "/user/" + user);
  }

  private Map<String, String> about(Path path) {
    return Map.of("path", textOf(path));
  }

  /** Leaves out the fragment, which in the distributed cache is a link's name. */
  private String textOf(Path path) {
    URI whole = makeQualified(path).toUri();
    return whole.getScheme() + "://" + Objects.toString(whole.getAuthority(), "") + whole.getPath();
  }
}
