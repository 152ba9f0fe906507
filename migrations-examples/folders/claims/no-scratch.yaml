goal:
  - never: "(:Folder {id: 'scratch'})"
