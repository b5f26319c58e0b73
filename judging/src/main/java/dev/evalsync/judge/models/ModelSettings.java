package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.util.Optional;

/**
 * A model on a server.
 *
 * @param parameters further keys for every request, which win over those that evalsync sets
 */
public record ModelSettings(
    URI baseUrl, String model, Optional<Secret> key, ObjectNode parameters, CallPolicy policy) {}
