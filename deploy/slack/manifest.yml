# The Slack app for evalsync; docs/reference/slack.md has the steps. As it stands it uses Socket Mode.
# For HTTP, set socket_mode_enabled to false, and put your address into the three lines with /hooks/slack.
display_information:
  name: evalsync
  description: Turns a bad answer into a regression test, and tells the thread when it is fixed.
features:
  # A reply that can't go to its channel goes to the reporter, and shows here.
  app_home:
    messages_tab_enabled: true
    messages_tab_read_only_enabled: true
  bot_user:
    display_name: evalsync
    always_online: true
  shortcuts:
    - type: message
      name: Add a regression test
      callback_id: evalsync_file
      description: Opens a form that is filled from this thread
  slash_commands:
    - command: /evalsync
      description: Add a regression test, or show the dataset's state
      usage_hint: "[status]"
      should_escape: false
      # url: https://evalsync.example.com/hooks/slack
oauth_config:
  scopes:
    bot:
      - app_mentions:read
      - channels:history
      - chat:write
      - commands
      - groups:history
      - reactions:read
settings:
  socket_mode_enabled: true
  event_subscriptions:
    # request_url: https://evalsync.example.com/hooks/slack
    bot_events:
      - app_mention
      - reaction_added
  interactivity:
    # request_url: https://evalsync.example.com/hooks/slack
    is_enabled: true
  org_deploy_enabled: false
  token_rotation_enabled: false
