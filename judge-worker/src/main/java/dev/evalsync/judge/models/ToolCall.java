package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;

/** A tool that the target called on its way to an answer. */
public record ToolCall(String name, JsonNode arguments) {}
