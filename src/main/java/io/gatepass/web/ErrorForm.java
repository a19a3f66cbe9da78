package io.gatepass.web;

/** The form of errors on routes whose contract is someone else's. */
public interface ErrorForm {
    /** Every error at this path or below it takes the form. It has no slash at its end. */
    String root();

    /** What to send as JSON. Must not need the database. */
    Object body(Problem problem, String path);
}
