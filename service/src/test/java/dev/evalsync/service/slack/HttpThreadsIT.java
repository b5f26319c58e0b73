package dev.evalsync.service.slack;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.testkit.slack.Payloads;

class HttpThreadsIT extends ThreadCases {
  @Override
  String transport() {
    return "signing_secret_env: SIGNING";
  }

  @Override
  void send(ObjectNode payload) {
    Payloads.send(service, payload);
  }
}
