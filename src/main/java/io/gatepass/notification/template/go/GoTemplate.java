package io.gatepass.notification.template.go;

import io.gatepass.common.SyntaxError;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A parsed template. Every branch was checked, so rendering cannot fail. */
public final class GoTemplate {
    private final Consumer<Run> steps;
    private final Set<String> tagsUsed;

    /** A field's value that is HTML already. It is written where it first appears, and nowhere else. */
    public record Insert(String html) {}

    private GoTemplate(Consumer<Run> steps, Set<String> tagsUsed) {
        this.steps = steps;
        this.tagsUsed = tagsUsed;
    }

    /**
     * Throws a {@link SyntaxError} at the first mistake.
     *
     * @param tags fixed texts that each stand for a field, whatever the dot is
     */
    public static GoTemplate parse(String source, Map<String, Type> fields, Map<String, String> tags) {
        List<Token> tokens = Lexer.tokens(source, tags);
        Set<String> used = tokens.stream()
                .filter(token -> token.kind() == Token.Kind.TAG)
                .flatMap(token -> tags.keySet().stream().filter(tag -> source.startsWith(tag, token.offset())))
                .collect(Collectors.toUnmodifiableSet());
        return new GoTemplate(new Blocks(new Tokens(tokens), fields).template(), used);
    }

    public Set<String> tagsUsed() {
        return tagsUsed;
    }

    /** Each field has a String, a Boolean or an {@link Insert}. */
    public String render(Map<String, ?> fields) {
        var run = new Run(fields);
        steps.accept(run);
        return run.out.html();
    }
}
