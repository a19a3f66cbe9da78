package io.gatepass.catalog.central;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;

/** The record of calls, and the ways in which they can be made to fail. */
public final class FakeTrouble {
    /** Whether a failing call is turned away, or is carried out and loses its reply. */
    public enum When {
        BEFORE,
        AFTER
    }

    private record Rule(Predicate<FakeCall> strikes, When when, int status) {}

    private final List<FakeCall> calls = new ArrayList<>();
    private final List<FakeCall> failed = new ArrayList<>();
    private final List<String> refused = new ArrayList<>();
    private final List<Rule> rules = new ArrayList<>();

    FakeTrouble() {}

    /** Answers 503 to everything until {@link #mend}. */
    public void down() {
        failAll(call -> true, When.BEFORE, 503);
    }

    /** Fails the n-th call from now, counting from 1, with a 503. */
    public void failNth(int n, When when) {
        failNth(n, call -> true, when);
    }

    /** Counts only the calls that match. */
    public void failNth(int n, Predicate<FakeCall> matching, When when) {
        failNth(n, matching, when, 503);
    }

    public void failNth(int n, Predicate<FakeCall> matching, When when, int status) {
        var seen = new AtomicInteger();
        failAll(matching.and(call -> seen.incrementAndGet() == n), when, status);
    }

    public synchronized void failAll(Predicate<FakeCall> matching, When when, int status) {
        rules.add(new Rule(matching, when, status));
    }

    public synchronized void mend() {
        rules.clear();
    }

    /** Every call since {@link #forget}, in order. */
    public synchronized List<FakeCall> calls() {
        return List.copyOf(calls);
    }

    /** The calls that were made to fail. */
    public synchronized List<FakeCall> failed() {
        return List.copyOf(failed);
    }

    /** The calls that Central's own rules answered with 400, each with the reason. */
    public synchronized List<String> refused() {
        return List.copyOf(refused);
    }

    public synchronized void forget() {
        calls.clear();
        failed.clear();
        refused.clear();
    }

    synchronized FakeReply around(FakeCall call, Function<FakeCall, FakeReply> central) {
        calls.add(call);
        List<Rule> striking =
                rules.stream().filter(rule -> rule.strikes().test(call)).toList();
        if (striking.isEmpty()) {
            FakeReply reply = central.apply(call);
            if (reply.status() == 400) {
                refused.add(call + ": " + reply.body());
            }
            return reply;
        }
        failed.add(call);
        Rule rule = striking.get(0);
        FakeReply failure = new FakeRefusal(rule.status(), "Central could not answer.").reply();
        if (rule.when() == When.AFTER) {
            FakeReply lost = central.apply(call);
            return lost.status() >= 400 ? lost : failure;
        }
        return failure;
    }
}
