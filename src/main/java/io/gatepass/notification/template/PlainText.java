package io.gatepass.notification.template;

import java.util.Set;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.select.NodeVisitor;

/** The text part for an HTML body: its words, its line breaks and the addresses of its links. */
final class PlainText implements NodeVisitor {
    private static final Set<String> CELLS = Set.of("td", "th");
    private static final Set<String> LINES = Set.of("div", "tr", "li", "dt", "dd");

    private final StringBuilder text = new StringBuilder();

    private PlainText() {}

    static String of(String html) {
        var plain = new PlainText();
        Jsoup.parse(html).body().traverse(plain);
        return plain.text
                        .toString()
                        .replaceAll(" +\n", "\n")
                        .replaceAll("\n{3,}", "\n\n")
                        .strip() + "\n";
    }

    @Override
    public void head(Node node, int depth) {
        if (node instanceof TextNode words) {
            Element parent = words.parent();
            boolean preformatted = parent != null && parent.closest("pre") != null;
            String flowing = endsWith('\n') || endsWith(' ') ? words.text().stripLeading() : words.text();
            text.append(preformatted ? words.getWholeText() : flowing);
        } else if (node.nameIs("br")) {
            text.append('\n');
        } else if (node instanceof Element element) {
            separate(element);
            text.append(element.nameIs("li") ? "- " : "");
        }
    }

    @Override
    public void tail(Node node, int depth) {
        if (node instanceof Element element && !element.nameIs("br")) {
            String address = element.nameIs("a") ? element.attr("href").strip() : "";
            if (!address.isEmpty() && !element.text().equals(address)) {
                text.append(" (").append(address).append(')');
            }
            separate(element);
        }
    }

    private void separate(Element element) {
        if (CELLS.contains(element.normalName())) {
            text.append(endsWith('\n') || endsWith(' ') ? "" : " ");
        } else if (LINES.contains(element.normalName())) {
            text.append(endsWith('\n') ? "" : "\n");
        } else if (element.isBlock()) {
            text.append("\n\n");
        }
    }

    private boolean endsWith(char character) {
        return !text.isEmpty() && text.charAt(text.length() - 1) == character;
    }
}
