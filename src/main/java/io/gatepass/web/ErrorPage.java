package io.gatepass.web;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Shows a problem to a person. */
public interface ErrorPage {
    /** Writes the body; the status is set. Must not need the database. */
    void show(Problem problem, HttpServletRequest request, HttpServletResponse response) throws IOException;
}
