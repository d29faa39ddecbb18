/* The extension module: a Python function for each line of entry_points.h. Each takes the controller's memory, as a
   bytearray, and the arguments that the C function reads. It returns the arrays that the C function writes, and then
   its result. The C only ever sees copies whose lengths are those of the table. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef enum { INTEGER, READ, READ_ROWS, WRITTEN, WRITTEN_NUMBER } argument_kind;

typedef enum { NOTHING, STATUS, TRUTH, COUNT } result_kind;

typedef struct
{
    const char *name;
    argument_kind kind;
    Py_ssize_t length, rows;
    const char *names; /* In the module spec: what converts a value that is not a plain array. */
} argument;

#include "entry_points.h"

#define ENTRY_POINT_COUNT (sizeof entry_points / sizeof *entry_points)

static PyObject *array_type, *float32_type, *int64_type, *new_array, *spec, *status_type, *statuses[ALL_STATUSES + 1];

/* By an interned name, as Python's cache of attributes would miss each new string, and keep it. */
static PyObject *attribute_of(PyObject *owner, const char *name)
{
    PyObject *key = owner == NULL ? NULL : PyUnicode_InternFromString(name);
    PyObject *found = key == NULL ? NULL : PyObject_GetAttr(owner, key);
    Py_XDECREF(key);
    return found;
}

static controller *controller_in(PyObject *memory)
{
    if (PyByteArray_CheckExact(memory) && PyByteArray_GET_SIZE(memory) == sizeof(controller)
        && (uintptr_t)PyByteArray_AS_STRING(memory) % sizeof(real) == 0)
    {
        return (controller *)PyByteArray_AS_STRING(memory);
    }
    PyErr_SetString(PyExc_TypeError, "That is not the memory of this package's controller.");
    return NULL;
}

/* Floats and signed integers of 4 or 8 bytes, in this processor's order. */
static bool has_plain_elements(const Py_buffer *view)
{
    return view->format != NULL && strlen(view->format) == 1 && strchr("dfilq", view->format[0]) != NULL
        && (view->itemsize == 4 || view->itemsize == 8);
}

/* False, with no error set, unless the value is an ndarray of plain elements with rows of this length. A subclass may
   mean more than its elements show, as a masked array does. */
static bool view_array(PyObject *value, int dimensions, Py_ssize_t length, Py_buffer *view)
{
    if ((PyObject *)Py_TYPE(value) != array_type) return false;
    if (PyObject_GetBuffer(value, view, PyBUF_RECORDS_RO) != 0)
    {
        PyErr_Clear();
        return false;
    }
    const bool has_rows = view->ndim == dimensions && view->strides != NULL && view->shape[dimensions - 1] == length;
    if (has_rows && has_plain_elements(view)) return true;
    PyBuffer_Release(view);
    return false;
}

/* The same for any value. Python converts it by a method of the argument's names, or says what is wrong with it. */
static bool view_converted(PyObject *value, int dimensions, const argument *given, Py_buffer *view)
{
    if (view_array(value, dimensions, given->length, view)) return true;
    PyObject *names = attribute_of(spec, given->names);
    PyObject *convert = attribute_of(names, dimensions == 1 ? "array" : "rows");
    PyObject *array = convert == NULL ? NULL : PyObject_CallFunction(convert, "Os", value, given->name);
    Py_XDECREF(convert);
    Py_XDECREF(names);
    if (array == NULL) return false;
    const bool fits = view_array(array, dimensions, given->length, view);
    Py_DECREF(array);
    if (!fits) PyErr_Format(PyExc_ValueError, "%s has the wrong shape.", given->name);
    return fits;
}

static void copy_row(const Py_buffer *view, Py_ssize_t row, real *numbers)
{
    const char *start = (const char *)view->buf + (view->ndim == 2 ? row * view->strides[0] : 0);
    for (Py_ssize_t i = 0; i < view->shape[view->ndim - 1]; i++)
    {
        /* An array's elements need not be aligned. */
        union { double float64; float float32; int64_t int64; int32_t int32; } element;
        const char *place = start + i * view->strides[view->ndim - 1];
        if (view->itemsize == 8)
        {
            memcpy(&element, place, 8);
            numbers[i] = view->format[0] == 'd' ? (real)element.float64 : (real)element.int64;
        }
        else
        {
            memcpy(&element, place, 4);
            numbers[i] = view->format[0] == 'f' ? (real)element.float32 : (real)element.int32;
        }
    }
}

static bool read_number(PyObject *value, real *number)
{
    int overflow = 0;
    const PyObject *type = (PyObject *)Py_TYPE(value);
    if (PyFloat_Check(value)) *number = (real)PyFloat_AS_DOUBLE(value);
    else if (PyLong_CheckExact(value)) *number = (real)PyLong_AsLongAndOverflow(value, &overflow);
    else if (type == float32_type || type == int64_type) *number = (real)PyFloat_AsDouble(value);
    else return false;
    return overflow == 0;
}

static bool read_dictionary(PyObject *value, const argument *given, real *numbers)
{
    PyObject *names = attribute_of(spec, given->names);
    PyObject *optional = attribute_of(names, "optional");
    bool fits = optional != NULL && PyTuple_Check(names) && PyTuple_GET_SIZE(names) == given->length;
    Py_ssize_t found = 0;
    for (Py_ssize_t i = 0; fits && i < given->length; i++)
    {
        PyObject *name = PyTuple_GET_ITEM(names, i), *item = PyDict_GetItem(value, name);
        numbers[i] = (real)Py_NAN;
        fits = item != NULL ? read_number(item, &numbers[i]) : PySet_Contains(optional, name) == 1;
        found += item != NULL;
    }
    Py_XDECREF(optional);
    Py_XDECREF(names);
    PyErr_Clear();
    return fits && found == PyDict_GET_SIZE(value);
}

static bool read_named_tuple(PyObject *value, const argument *given, real *numbers)
{
    PyObject *fields = attribute_of(value, "_fields"), *by_name = fields == NULL ? NULL : PyDict_New();
    const Py_ssize_t count = PyTuple_GET_SIZE(value);
    bool fits = by_name != NULL && PyTuple_Check(fields) && PyTuple_GET_SIZE(fields) == count;
    for (Py_ssize_t i = 0; fits && i < count; i++)
        fits = PyDict_SetItem(by_name, PyTuple_GET_ITEM(fields, i), PyTuple_GET_ITEM(value, i)) == 0;
    fits = fits && read_dictionary(by_name, given, numbers);
    Py_XDECREF(by_name);
    Py_XDECREF(fields);
    PyErr_Clear();
    return fits;
}

/* The usual forms, which need no call into Python: a plain list, tuple, named tuple or dictionary of floats and small
   ints, or one of those alone. For anything else it is false, with no error set. */
static bool read_plain(PyObject *value, const argument *given, real *numbers)
{
    if (PyDict_CheckExact(value)) return read_dictionary(value, given, numbers);
    if (PyTuple_Check(value) && !PyTuple_CheckExact(value)) return read_named_tuple(value, given, numbers);
    if (!PyList_CheckExact(value) && !PyTuple_CheckExact(value))
        return given->length == 1 && read_number(value, numbers);
    if (PySequence_Fast_GET_SIZE(value) != given->length) return false;
    for (Py_ssize_t i = 0; i < given->length; i++)
    {
        if (!read_number(PySequence_Fast_GET_ITEM(value, i), &numbers[i])) return false;
    }
    return true;
}

static bool read_argument(PyObject *value, const argument *given, slot *target)
{
    if (given->kind == INTEGER)
    {
        const long whole = PyLong_AsLong(value);
        target->integer = whole < 0 || whole > INT32_MAX ? -1 : (int32_t)whole;
        return whole != -1 || !PyErr_Occurred();
    }
    if (given->kind == READ && read_plain(value, given, target->numbers)) return true;

    /* Rows that are left out count as 0, and those that the controller has no use for are dropped. */
    Py_buffer view;
    if (!view_converted(value, given->kind == READ ? 1 : 2, given, &view)) return false;
    for (Py_ssize_t row = 0; row < given->rows; row++)
    {
        real *numbers = target->numbers + row * given->length;
        if (given->kind == READ || row < view.shape[0]) copy_row(&view, row, numbers);
        else memset(numbers, 0, (size_t)given->length * sizeof *numbers);
    }
    PyBuffer_Release(&view);
    return true;
}

/* A new array of this shape and, unless it is NULL, this type; and a view to fill it through. It frees the shape. */
static PyObject *allocate(PyObject *shape, PyObject *type, Py_buffer *view)
{
    if (shape == NULL) return NULL;
    PyObject *arguments[] = {shape, type};
    PyObject *array = PyObject_Vectorcall(new_array, arguments, type == NULL ? 1 : 2, NULL);
    Py_DECREF(shape);
    if (array != NULL && PyObject_GetBuffer(array, view, PyBUF_WRITABLE) != 0) Py_CLEAR(array);
    return array;
}

static PyObject *written_value(const argument *written, const real *numbers)
{
    if (written->kind == WRITTEN_NUMBER) return PyFloat_FromDouble(numbers[0]);
    Py_buffer view;
    PyObject *array = allocate(PyLong_FromSsize_t(written->length), NULL, &view);
    if (array == NULL) return NULL;
    for (Py_ssize_t i = 0; i < written->length; i++) ((double *)view.buf)[i] = numbers[i];
    PyBuffer_Release(&view);
    return array;
}

static PyObject *result_value(result_kind kind, int32_t code)
{
    if (kind != STATUS) return kind == TRUTH ? PyBool_FromLong(code) : PyLong_FromLong(code);

    /* Making a member of an IntFlag takes longer than most steps. */
    PyObject **known = &statuses[code & ALL_STATUSES];
    if (*known == NULL) *known = PyObject_CallFunction(status_type, "i", (int)code);
    Py_XINCREF(*known);
    return *known;
}

static bool is_accepted(const entry_point *entry, int32_t code)
{
    if (code == BAD_ARITHMETIC)
    {
        PyErr_SetString(PyExc_RuntimeError, "The controller needs IEEE 754 arithmetic. Either it was compiled with a "
            "part of -ffast-math, or a library in this process has turned on flush-to-zero or changed the rounding.");
    }
    else if (code < 0)
    {
        PyErr_Format(PyExc_ValueError, "%s: a value is outside the range that the spec gives it.", entry->name);
    }
    return code >= 0;
}

static bool has_count(const entry_point *entry, Py_ssize_t count)
{
    Py_ssize_t wanted = 1;
    for (int i = 0; i < entry->count; i++) wanted += entry->arguments[i].kind < WRITTEN;
    if (count != wanted) PyErr_Format(PyExc_TypeError, "%s takes %zd arguments.", entry->name, wanted);
    return count == wanted;
}

static PyObject *call_one(const entry_point *entry, PyObject *const *given)
{
    slot slots[MOST_ARGUMENTS];
    for (int i = 0, next = 1; i < entry->count; i++)
    {
        const argument *each = &entry->arguments[i];
        if (each->kind < WRITTEN && !read_argument(given[next++], each, &slots[i])) return NULL;
    }

    /* Last, as a conversion runs Python, which could resize the memory. */
    controller *target = controller_in(given[0]);
    if (target == NULL) return NULL;
    const int32_t code = entry->call(target, slots);
    if (!is_accepted(entry, code)) return NULL;

    PyObject *results[MOST_ARGUMENTS + 1];
    int count = 0;
    bool is_whole = true;
    for (int i = 0; i < entry->count && is_whole; i++)
    {
        if (entry->arguments[i].kind >= WRITTEN)
            is_whole = (results[count++] = written_value(&entry->arguments[i], slots[i].numbers)) != NULL;
    }
    if (is_whole && entry->result != NOTHING) is_whole = (results[count++] = result_value(entry->result, code)) != NULL;
    if (count == 0) Py_RETURN_NONE;
    if (count == 1) return results[0];

    PyObject *tuple = is_whole ? PyTuple_New(count) : NULL;
    for (int i = 0; i < count; i++)
    {
        if (tuple != NULL) PyTuple_SET_ITEM(tuple, i, results[i]);
        else Py_XDECREF(results[i]);
    }
    return tuple;
}

/* Steps each of a tuple of controllers, with a row of each array. A step reads two arrays, and writes the input. */
static bool step_each(
    const entry_point *entry, PyObject *memories, const Py_buffer *given, double *inputs, int32_t *codes)
{
    const Py_ssize_t count = PyTuple_GET_SIZE(memories), width = entry->arguments[2].length;
    for (int i = 0; i < 2; i++)
    {
        if (given[i].shape[0] == count) continue;
        PyErr_Format(PyExc_ValueError, "%s has %zd rows, and the batch has %zd controllers.", entry->arguments[i].name,
                     given[i].shape[0], count);
        return false;
    }
    for (Py_ssize_t k = 0; k < count; k++)
    {
        slot slots[3];
        controller *target = controller_in(PyTuple_GET_ITEM(memories, k));
        if (target == NULL) return false;
        for (int i = 0; i < 2; i++) copy_row(&given[i], k, slots[i].numbers);
        if (!is_accepted(entry, codes[k] = entry->call(target, slots))) return false;
        for (Py_ssize_t j = 0; j < width; j++) inputs[k * width + j] = slots[2].numbers[j];
    }
    return true;
}

static PyObject *call_each(const entry_point *entry, PyObject *const *given)
{
    const Py_ssize_t count = PyTuple_GET_SIZE(given[0]);
    Py_buffer views[4] = {{0}};
    PyObject *inputs = NULL, *codes = NULL, *result = NULL, *int32 = PyUnicode_FromString("int32");
    if (int32 != NULL && view_converted(given[1], 2, &entry->arguments[0], &views[0])
        && view_converted(given[2], 2, &entry->arguments[1], &views[1])
        && (inputs = allocate(Py_BuildValue("nn", count, entry->arguments[2].length), NULL, &views[2])) != NULL
        && (codes = allocate(PyLong_FromSsize_t(count), int32, &views[3])) != NULL
        && step_each(entry, given[0], views, views[2].buf, views[3].buf))
    {
        result = PyTuple_Pack(2, inputs, codes);
    }
    for (int i = 0; i < 4; i++) PyBuffer_Release(&views[i]);
    Py_XDECREF(inputs);
    Py_XDECREF(codes);
    Py_XDECREF(int32);
    return result;
}

static PyObject *call(PyObject *index, PyObject *const *given, Py_ssize_t count)
{
    const entry_point *entry = &entry_points[PyLong_AsSsize_t(index)];
    if (!has_count(entry, count)) return NULL;
    const bool is_batch = PyTuple_CheckExact(given[0]) && entry->result == STATUS && entry->count == 3;
    return is_batch ? call_each(entry, given) : call_one(entry, given);
}

static PyObject *imported(const char *module_name, const char *name)
{
    PyObject *module = PyImport_ImportModule(module_name);
    PyObject *found = attribute_of(module, name);
    Py_XDECREF(module);
    return found;
}

static bool add_functions(PyObject *module)
{
    static PyMethodDef methods[ENTRY_POINT_COUNT];
    for (size_t i = 0; i < ENTRY_POINT_COUNT; i++)
    {
        methods[i] = (PyMethodDef){entry_points[i].name, (PyCFunction)(void (*)(void))call, METH_FASTCALL, NULL};
        PyObject *index = PyLong_FromSize_t(i), *function = index == NULL ? NULL : PyCFunction_New(&methods[i], index);
        const bool is_added = function != NULL && PyModule_AddObjectRef(module, entry_points[i].name, function) == 0;
        Py_XDECREF(function);
        Py_XDECREF(index);
        if (!is_added) return false;
    }
    return true;
}

PyMODINIT_FUNC PyInit__native(void)
{
    static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT, .m_name = PACKAGE "._native", .m_size = -1};
    if ((array_type = imported("numpy", "ndarray")) == NULL || (new_array = imported("numpy", "empty")) == NULL
        || (float32_type = imported("numpy", "float32")) == NULL || (int64_type = imported("numpy", "int64")) == NULL
        || (spec = PyImport_ImportModule(PACKAGE ".spec")) == NULL
        || (status_type = imported(PACKAGE ".status", "Status")) == NULL)
    {
        return NULL;
    }
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL && (!add_functions(module) || PyModule_AddIntConstant(module, "SIZE", sizeof(controller)) != 0))
        Py_CLEAR(module);
    return module;
}
