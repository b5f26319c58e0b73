# Every key of the catalog in this release. The same keys may stand under catalog: in evalsync.yml.
site: {title: Evals, url: "https://example.com/evals", description: Our rows., author: Acme, language: en}
input: {dir: examples, include: ["**/*.md"], exclude: "drafts/**, old/**", drafts: true, fields: {id: key, input: question, expected: answer, notes: comment}}
output: {dir: out}
templates: {dir: templates}
static: {dir: static, outputDir: assets}
passes:
  slugify: {strategy: ascii, separator: _}
  urlResolve: {strategy: pretty, trailingSlash: false}
  sort: {primary: date, secondary: title, direction: desc}
  enrich:
    markdown: {extensions: [tables, strikethrough, autolink, taskList], syntaxHighlight: false, safeHTML: true}
  taxonomy:
    tags: {enabled: true, urlPrefix: t, layout: tag-list, minCount: 2}
    categories: {enabled: true, urlPrefix: c, layout: category-list, minCount: 1}
    series: {enabled: true, urlPrefix: s, layout: series-list, minCount: 1}
  relationships:
    topN: 3
    minScore: 0.2
    weights: {tagOverlap: 1, sectionMatch: 0.5, linkOverlap: 0.5, titleTokenOverlap: 0}
  graph: {backlinks: true, parentChild: true, prevNext: true, prevNextScope: taxonomy}
  schemaGen: {enabled: true, emit: true, emitDir: schemas, requiredThreshold: 0.9}
  validate:
    schema: true
    uniqueSlugs: true
    uniqueURLs: true
    internalLinks: true
    rules: [{name: dated, section: blog, require: [title], assert: "!Date.IsZero()"}]
backends:
  html:
    enabled: true
    outputDir: site
    templates: {dir: templates, default: base, extension: .html}
    pagination: {pageSize: 5, sections: [blog], pageLayout: list}
  json: {enabled: true, combined: true, combinedFile: dataset.json, perEntity: true, perSection: true, fields: [id, title],
         exclude: [input]}
  sitemap: {enabled: true, file: sitemap.xml, changefreq: daily, priority: 0.8, exclude: ["/drafts/**"]}
  rss: {enabled: true, section: blog, file: feed.xml, title: News, description: New rows., link: "https://example.com", limit: 5}
  search: {enabled: true, file: search.json, fields: [title, url]}
---
input: {dir: examples}
passes: {schemaGen: false, taxonomy: {tags: false}}
backends: [html, json, sitemap, rss, search]
