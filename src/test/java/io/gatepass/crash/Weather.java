package io.gatepass.crash;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Decides from the seed which calls to the outside go wrong, and counts them. */
final class Weather {
    enum Mishap {
        NONE,
        /** Refused with a request to come back later. */
        THROTTLED,
        /** Neither carried out nor answered. */
        TIMED_OUT,
        /** Carried out, and the connection is cut. */
        REPLY_LOST,
        /** Carried out, and never answered. */
        REPLY_TIMED_OUT
    }

    /** Of a hundred calls that change something. Reads are far more, and go wrong a tenth as often. */
    private static final List<Mishap> IN_A_HUNDRED = Stream.of(
                    Collections.nCopies(4, Mishap.THROTTLED),
                    Collections.nCopies(1, Mishap.TIMED_OUT),
                    Collections.nCopies(9, Mishap.REPLY_LOST),
                    Collections.nCopies(1, Mishap.REPLY_TIMED_OUT))
            .flatMap(List::stream)
            .toList();

    private final Size size;
    private final Map<String, SplittableRandom> dice = new HashMap<>();
    private final Map<String, Integer> bySystem = new TreeMap<>();
    private final Set<String> changesSeen = new HashSet<>();
    private boolean stormy;

    Weather(Size size) {
        this.size = size;
    }

    synchronized void stormy(boolean on) {
        stormy = on;
    }

    /** The first change of each kind loses its reply, so that even a short run repeats every create. */
    synchronized Mishap next(String system, Optional<String> change) {
        if (!stormy) {
            return Mishap.NONE;
        }
        boolean writes = change.isPresent();
        boolean first = writes && changesSeen.add(system + " " + change.get());
        int roll = dice.computeIfAbsent(system + writes, size::random).nextInt(writes ? 100 : 1000);
        if (!first && roll >= IN_A_HUNDRED.size()) {
            return Mishap.NONE;
        }
        bySystem.merge(system, 1, Integer::sum);
        return first ? Mishap.REPLY_LOST : IN_A_HUNDRED.get(roll);
    }

    synchronized Map<String, Integer> mishaps() {
        return new TreeMap<>(bySystem);
    }
}
