target: {type: command, command: [sh, agent.sh]}
repetitions: 1
