site: {title: Field Notes, url: "https://example.com", description: Notes on testing models, author: The team}
input: {dir: content}
backends:
  html: {pagination: {pageSize: 3}}
