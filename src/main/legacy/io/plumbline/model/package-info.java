/**
 * A {@link io.plumbline.LinearModel} that release 0.1.0 serialized names the classes that it then consisted of. Each type
 * in this source folder has such a name and its fields, and turns itself into today's type as it is read. They never
 * change, and nothing refers to them.
 */
package io.plumbline.model;
