package io.ssfhub.admin.settings;

/** The result of trying an item's settings on the other system. */
public record TestResult(boolean ok, String detail) {}
