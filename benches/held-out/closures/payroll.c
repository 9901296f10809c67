/* C twin of payroll.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 12000
#endif

/* The fields of an employee. */
enum { DEPARTMENT, AGE, SALARY };

static int64_t seed = 771;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

/* A closure is a function and a pointer to what it captures. */
static void for_each(Matrix *rows, void (*action)(void *, Vec *), void *captured) {
  for (int64_t i = 0; i < rows->len; i++)
    action(captured, NTH(rows, i));
}

typedef struct {
  bool (*wanted)(void *, Vec *);
  void *captured;
  int64_t (*value)(Vec *);
  int64_t sum;
} Query;

static void visit(void *captured, Vec *row) {
  Query *query = captured;
  if (query->wanted(query->captured, row))
    query->sum = add(query->sum, query->value(row));
}

static int64_t sum_where(Matrix *rows, bool (*wanted)(void *, Vec *), void *captured,
                         int64_t (*value)(Vec *)) {
  Query query = {wanted, captured, value, 0};
  for_each(rows, visit, &query);
  return query.sum;
}

static void hire(void *captured, Vec *e) {
  (void)captured;
  NTH(e, DEPARTMENT) = next_random(8);
  NTH(e, AGE) = add(20, next_random(45));
  NTH(e, SALARY) = add(20000, next_random(60000));
}

typedef struct {
  int64_t chosen, limit, mean;
} Review;

static bool concerned(void *captured, Vec *e) {
  Review *review = captured;
  return NTH(e, DEPARTMENT) == review->chosen && NTH(e, AGE) < review->limit;
}

static int64_t one(Vec *e) {
  (void)e;
  return 1;
}

static int64_t salary_of(Vec *e) { return NTH(e, SALARY); }

static void raise_salary(void *captured, Vec *e) {
  Review *review = captured;
  if (concerned(review, e) && NTH(e, SALARY) < review->mean)
    NTH(e, SALARY) = add(NTH(e, SALARY), quot(NTH(e, SALARY), 100));
}

int main(void) {
  Matrix *staff = matrix_zeroed(SIZE, 3);
  for_each(staff, hire, NULL);
  int64_t total = 0;
  for (int64_t i = 0; i < 1500; i++) {
    Review review = {0};
    review.chosen = next_random(8);
    review.limit = add(30, next_random(30));
    int64_t heads = sum_where(staff, concerned, &review, one);
    int64_t pay = sum_where(staff, concerned, &review, salary_of);
    review.mean = heads == 0 ? 0 : quot(pay, heads);
    for_each(staff, raise_salary, &review);
    total = add(total, review.mean);
  }
  echo(total);
  return 0;
}
