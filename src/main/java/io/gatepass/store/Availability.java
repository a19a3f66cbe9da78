package io.gatepass.store;

import io.gatepass.common.StatusSource;
import io.gatepass.common.StoreTrouble;
import io.gatepass.common.Text;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** What this instance knows of its database, at no cost to those who ask. Each change is one line in the log. */
@Component
public final class Availability implements StatusSource {
    public static final String CHECK = "database";

    private static final Logger LOG = LoggerFactory.getLogger(Availability.class);

    private volatile @Nullable Known known;

    private record Known(StoreTrouble trouble, String text) {}

    /** Empty while the database is well. */
    public Optional<StoreTrouble> trouble() {
        return Optional.ofNullable(known).map(Known::trouble);
    }

    @Override
    public List<Check> checks() {
        Known now = known;
        return List.of(new Check(CHECK, now == null ? null : now.text()));
    }

    boolean isAway() {
        Known now = known;
        return now != null && now.trouble() == StoreTrouble.AWAY;
    }

    synchronized void failed(StoreTrouble trouble, SQLException cause) {
        if (trouble().orElse(null) != trouble) {
            String text = trouble.sentence() + " " + trouble.remedy()
                    + " Until then requests that need it get 503 and work waits; all resumes by itself. Cause: "
                    + Text.cause(cause);
            known = new Known(trouble, text);
            LOG.error(text);
        }
    }

    synchronized void recovered() {
        if (known != null) {
            known = null;
            LOG.info("The database can be used again");
        }
    }
}
