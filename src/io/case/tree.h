/* A case as the user wrote it: a tree of text that remembers where each part came from. */
#ifndef MOLRAD_IO_CASE_TREE_H
#define MOLRAD_IO_CASE_TREE_H

#include "base/arena.h"
#include "base/origin.h"

enum node_kind { NODE_NULL, NODE_SCALAR, NODE_LIST, NODE_MAPPING, NODE_NUMBERS };

/* Nodes never change once built, so that aliases and edited copies can share their children. */
struct node {
  enum node_kind kind;
  struct place place;
  const char *key;  /* in a mapping */
  const char *text; /* of a scalar */
  struct node *children;
  size_t count;
  const double *numbers; /* a host's, in place of a list of scalars */
  size_t number_count;
  const struct mesh_file *mesh; /* of a geometry.file that stands for the host's arrays */
};

/* Reads one YAML document. `file` names it in messages and must outlive the tree. */
bool tree_parse(struct arena *arena, const char *text, const char *file, struct node *root,
                molrad_error *error);

/* Replaces the value at a dotted key by YAML text, or removes it if that is null. */
bool tree_set(struct arena *arena, struct node *root, const char *key, const char *value,
              molrad_error *error);

/* The same with a value that is already a tree. The key must have passed tree_check_key. */
bool tree_set_node(struct arena *arena, struct node *root, const char *key,
                   const struct node *value, molrad_error *error);

/* The key, or for the name of one of the case's parameters, that one's dotted key. */
const char *tree_full_key(struct arena *arena, const struct node *root, const char *key,
                          molrad_error *error);

/* One that shares no memory with the original, but for a mesh. */
bool tree_copy(struct arena *arena, const struct node *node, struct node *copy,
               molrad_error *error);

/* `flag` is what messages call the operation, such as "--set". */
bool tree_check_key(const char *flag, const char *key, molrad_error *error);

/* As YAML; `one_line` suits a single value. */
const char *tree_text(struct arena *arena, const struct node *node, bool one_line,
                      molrad_error *error);

/* Whether a parenthesis is left open, as in a formula that a comma has cut. */
bool looks_cut_short(const char *text);

/* NULL if the mapping lacks that key. */
const struct node *tree_child(const struct node *mapping, const char *key);

bool tree_add_child(struct arena *arena, struct node *parent, const struct node *child,
                    molrad_error *error);

#endif
