package io.ssfhub.platform.registry;

/** Where an item is defined. An item from the file can be changed only there. */
public enum Origin {
    API,
    FILE,
    BUILT_IN
}
