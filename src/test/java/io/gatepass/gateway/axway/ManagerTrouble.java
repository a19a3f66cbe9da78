package io.gatepass.gateway.axway;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What goes wrong between Gatepass and the fake, and the requests that arrived. A call is named by a regular expression
 * that matches its route ({@code POST /applications/id/apikeys}) or its method and whole path.
 */
public final class ManagerTrouble {
    private final List<Rule> rules = new ArrayList<>();
    private final List<ManagerRequest> requests = new ArrayList<>();

    /** Gives the next calls this reply, and leaves the server's state as it is. */
    public synchronized void answer(String call, int times, ManagerReply reply) {
        rules.add(new Rule(Pattern.compile(call), new AtomicInteger(times), reply));
    }

    public void answerAlways(String call, ManagerReply reply) {
        answer(call, Integer.MAX_VALUE, reply);
    }

    /** Carries out the next calls, and then drops the connection. */
    public void loseReplies(String call, int times) {
        answer(call, times, null);
    }

    /** Ends all trouble and forgets the calls. */
    public synchronized void clear() {
        rules.clear();
        requests.clear();
    }

    public int calls(String route) {
        return (int) requests().stream()
                .filter(request -> request.route().matches(route))
                .count();
    }

    synchronized List<ManagerRequest> requests() {
        return List.copyOf(requests);
    }

    /** Throws the reply that is due, or says whether the real one is to be lost. */
    synchronized boolean admit(ManagerRequest request) {
        requests.add(request);
        for (Rule rule : rules) {
            if (rule.left().get() > 0
                    && Stream.of(request.route(), request.method() + " " + request.rawPath())
                            .anyMatch(rule.call().asMatchPredicate())) {
                rule.left().decrementAndGet();
                if (rule.reply() != null) {
                    throw new ManagerReply.Refused(rule.reply());
                }
                return true;
            }
        }
        return false;
    }

    private record Rule(Pattern call, AtomicInteger left, ManagerReply reply) {}
}
