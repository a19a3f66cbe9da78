package io.gatepass.store;

import io.gatepass.common.Secret;
import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The folder that holds a SQLite installation. One process at a time may have it open. */
public final class DataFolder implements AutoCloseable {
    public static final String ADMIN_TOKEN = "admin.token";

    private final Path path;
    private final Map<Path, FileChannel> locks = new HashMap<>();

    DataFolder(Path path) {
        this.path = path.toAbsolutePath().normalize();
    }

    public Path resolve(String name) {
        return path.resolve(name);
    }

    /** The secret in this file, which is made first when it is missing, readable by its owner alone. */
    public Secret keep(String name, Supplier<Secret> maker) {
        if (Files.notExists(resolve(name))) {
            write(name, maker.get().value());
        }
        return find(name)
                .orElseThrow(() -> new StartupFailure("GATEPASS_DATA_DIR holds an empty " + name + ". Restore "
                        + resolve(name) + " from a backup, or delete it."));
    }

    /** Empty when the file is missing or blank. */
    Optional<Secret> find(String name) {
        try {
            return Optional.of(Files.readString(resolve(name)).strip())
                    .filter(content -> !content.isEmpty())
                    .map(Secret::new);
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** Makes or replaces a file as a whole, readable by its owner alone. */
    void write(String name, String line) {
        try {
            Path draft = Files.createTempFile(path, name, ".new", permissions("rw-------"));
            Files.writeString(draft, line + "\n", StandardOpenOption.SYNC, StandardOpenOption.WRITE);
            rename(draft.getFileName().toString(), name);
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** Replaces the file of the new name in one step. On a POSIX file system that step is on disk when this returns. */
    void rename(String from, String to) {
        try {
            Files.move(resolve(from), resolve(to), StandardCopyOption.ATOMIC_MOVE);
            if (isPosix()) {
                try (FileChannel folder = FileChannel.open(path)) {
                    folder.force(true);
                }
            }
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    void requireWritable() {
        Path nearest = Stream.iterate(path, Objects::nonNull, Path::getParent)
                .filter(Files::exists)
                .findFirst()
                .orElse(path);
        if (!Files.isDirectory(nearest) || !Files.isWritable(nearest)) {
            throw unusable(new AccessDeniedException(nearest.toString()));
        }
    }

    void open() {
        try {
            if (!Files.isDirectory(path)) {
                Files.createDirectories(path, permissions("rwx------"));
            }
            lock(path.toRealPath().resolve("gatepass.lock"), "GATEPASS_DATA_DIR (" + path + ")");
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** A URL or a link can lead two folders to one database, so that has a lock beside it. One in memory has no name. */
    void claim(String database) {
        if (database.isEmpty()) {
            return;
        }
        try {
            Path file = Path.of(database).toRealPath();
            String name = file.getFileName().toString().replaceFirst("\\.db$", "");
            lock(file.resolveSibling(name + ".lock"), "The SQLite database " + file);
        } catch (IOException e) {
            throw new StartupFailure("The SQLite database " + database + " cannot be locked (" + Text.cause(e)
                    + "). Keep it in a folder that this user can write to.");
        }
    }

    @Override
    public void close() throws IOException {
        for (FileChannel lock : locks.values()) {
            lock.close();
        }
    }

    private void lock(Path file, String what) throws IOException {
        if (locks.containsKey(file)) {
            return;
        }
        FileChannel lock = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        boolean alone;
        try {
            alone = lock.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            alone = false;
        }
        if (!alone) {
            lock.close();
            throw new StartupFailure(
                    what
                            + " is in use by another Gatepass process. Stop that one, or use PostgreSQL (GATEPASS_DB_URL) to run several.");
        }
        locks.put(file, lock);
    }

    private boolean isPosix() {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    private FileAttribute<?>[] permissions(String mode) {
        return isPosix()
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))}
                : new FileAttribute<?>[0];
    }

    private StartupFailure unusable(IOException e) {
        return new StartupFailure("GATEPASS_DATA_DIR (" + path + ") cannot be used: "
                + e.getClass().getSimpleName() + ", " + Text.cause(e) + ". Name a folder that this user can write to.");
    }
}
