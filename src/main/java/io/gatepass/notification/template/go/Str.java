package io.gatepass.notification.template.go;

import java.util.List;
import java.util.stream.Collectors;

/** A string that remembers which of its parts the template's author wrote, so that only the others are escaped. */
record Str(List<Piece> pieces) {
    enum Origin {
        AUTHOR,
        VALUE,
        /** The result of the function html. */
        ESCAPED,
        /** Finished HTML that is written only the first time. */
        INSERT
    }

    record Piece(String text, Origin origin) {}

    static Str of(String text, Origin origin) {
        return new Str(List.of(new Piece(text, origin)));
    }

    /** Any value as Go prints it. */
    static Str of(Object value) {
        return value instanceof Str string ? string : of(value.toString(), Origin.AUTHOR);
    }

    static Str join(List<Str> parts) {
        return new Str(parts.stream().flatMap(part -> part.pieces.stream()).toList());
    }

    String text() {
        return pieces.stream().map(Piece::text).collect(Collectors.joining());
    }

    /** A text that was made from this one, and is trusted no further. */
    Str derive(String text) {
        return of(
                text, pieces.stream().allMatch(piece -> piece.origin == Origin.AUTHOR) ? Origin.AUTHOR : Origin.VALUE);
    }
}
