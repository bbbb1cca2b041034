package io.ssfhub.cli.client;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * A response from the hub.
 *
 * @param json a missing node if the response has no JSON body
 */
public record Reply(int status, JsonNode json) {}
