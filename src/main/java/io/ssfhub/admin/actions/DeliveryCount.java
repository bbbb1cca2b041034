package io.ssfhub.admin.actions;

/** How many deliveries an operation has changed. */
public record DeliveryCount(int deliveries) {}
