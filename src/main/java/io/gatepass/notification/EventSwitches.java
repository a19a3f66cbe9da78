package io.gatepass.notification;

import io.gatepass.common.Text;
import io.gatepass.settings.Settings;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The settings of a channel on which kinds of notification can be switched off. The outbox stores none of those. */
public interface EventSwitches {
    /** The {@link Channel#name()}. */
    String channel();

    Set<Event> disabledEvents();

    /** Reads the prefix's DISABLEDEVENTS, a list of event words in any case. */
    static Set<Event> read(Settings in, String prefix) {
        String name = prefix + "DISABLEDEVENTS";
        List<Event> kinds = Stream.of(Event.values())
                .filter(event -> event != Event.STATE_CHANGED)
                .toList();
        Set<Event> disabled = new HashSet<>();
        for (String word : in.list(name)) {
            kinds.stream()
                    .filter(event -> event.word().equalsIgnoreCase(word))
                    .findFirst()
                    .ifPresentOrElse(
                            disabled::add,
                            () -> in.problem(
                                    name,
                                    "names '" + Text.line(word, 40) + "'. Use a comma-separated list of "
                                            + kinds.stream().map(Event::word).collect(Collectors.joining(", ")) + "."));
        }
        return Set.copyOf(disabled);
    }
}
