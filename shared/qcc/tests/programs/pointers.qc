#include "../../../../tests/quakec/prelude.qh"
// Integers and pointers together with the rest.
#pragma target fte
typedef struct node_s { int value; struct node_s *next; vector at; float marks[3]; } node_t;
node_t pool[3];
.node_t *head;
.node_t inside;
__variant(int size) memalloc = #384;
void(__variant *block) memfree = #385;
void showi(string label, int n) { print(sprintf("%s: %i\n", label, n)); }
void push(node_t **list, node_t *node) { node->next = *list; *list = node; }
void halves(int n, __out int low, __out float high) { low = n & 0xffffi; high = n >> 16i; }
float total(float values[], int n) { float sum = 0; for (float *p = values; p < values + n; p++) sum += *p; return sum; }
void main()
{
	entity e = spawn();
	for (int i = 0; i < pool.length; i++) { pool[i].value = i * 7i; pool[i].marks[i] = 1.5; push(&e.head, &pool[i]); }
	for (node_t *n = e.head; n; n = n->next) { showi("list", n->value); n->at.y = n->value; n->marks[n - pool]++; }
	showv("through a pointer", pool[2].at); showg("member array", total(pool[1].marks, 3));
	node_t *inner = &e.inside; *inner = pool[2]; inner->marks[0] = 4; showg("a field's struct", e.inside.marks[0] + e.inside.at.y);
	int low; float high; halves(0x30005i, low, high); showi("low", low); showf("high", high);
	showg("mixed arms", (low ? 1i : 2.5) + (!low ? 1i : 2.5)); showf("int logic", (0x80000000i && low) + !low);
	int *block = memalloc(sizeof(int) * 4), *cursor = &block;
	for (low = 0; low < 4; low++) (*cursor)[low] = low * low;
	int *walk = block; showi("post increment", *walk++ + *walk++ + *++walk);
	showi("bits of a float", *(int *)&high); memfree(block);
	low = 7; low /= 2; low *= 1.5; low %= 3i; showi("compound", low);
	switch (low) { case 0..1: print("int range\n"); break; default: print("missed\n"); }
	float own[2] = {1, 2}; float *last = &own[1]; *last += 5; showf("a local's address", own[1]);
	string word = "abc"; showf("character", word[low]);
	word = strzone(word); word[1] = 120; word[low + 1i] += 2; word[0]++; shows("changed characters", word);
}
